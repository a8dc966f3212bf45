"""The results of simulations, with their files, tables and plots. They open without Sage."""
