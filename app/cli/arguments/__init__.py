"""Each command's arguments. Nothing here imports what the command needs to run."""
