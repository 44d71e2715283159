"""Starting and stopping a simulated drill."""
