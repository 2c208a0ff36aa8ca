"""What every layer shares: deadlines, executors, limits, numbers and files."""
