"""What the plot, study and benchmark tools share."""
