"""How the product runs on a machine: its data folder, web server, child processes and message broker."""
