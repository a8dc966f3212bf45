"""How the searches compare decoders: by simulation, on noise of their own."""
