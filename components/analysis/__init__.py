"""What the Data view does with measured files: reading runs, saying what their columns mean, drawing the model over
them, fitting, and saving. `worker.py` does the parts that are slow or that trust a file, in a process of its own."""
