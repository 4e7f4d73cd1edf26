WORD = "naïve"
