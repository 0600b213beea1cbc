"""What `interlock validate` examines, beside the reference cases."""
