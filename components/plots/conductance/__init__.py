"""What a lock-in records with a lead on each dot: maps, curves, the sum rule, and the method behind them."""
