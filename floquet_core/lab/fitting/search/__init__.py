"""The way to the best values without a guess: features, starts drawn around them, and descents from rough to fine."""
