"""What a process that serves the dashboard sets up."""
