"""Starting a plugin project."""
