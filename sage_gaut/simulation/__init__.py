"""Monte Carlo runs, their results and their plots. What a worker runs imports no Sage."""
