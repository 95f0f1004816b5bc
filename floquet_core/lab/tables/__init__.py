"""Tables as people save them, in text or in a spreadsheet: cells, header, body and layout."""
