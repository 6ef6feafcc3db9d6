added
