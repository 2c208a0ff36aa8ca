"""From source code to the loop-nest model."""
