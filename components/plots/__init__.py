"""What views share: the kinds of panel, the readouts, and plots that several views show."""
