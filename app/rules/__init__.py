"""The kinds of rule. Each is a folder with the file names of `base`, and a line in `open` and in `closed`."""
