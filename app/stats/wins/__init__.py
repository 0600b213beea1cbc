"""The win ratio: every treated subject is compared with every control, on outcomes in order of gravity."""
