"""How things look: layers, the theme, widgets, and the renderers for the screen and for print."""
