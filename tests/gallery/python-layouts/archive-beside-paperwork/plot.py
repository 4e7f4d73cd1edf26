print("a plot")
