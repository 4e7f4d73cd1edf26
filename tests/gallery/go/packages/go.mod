module example.edu/bot

go 1.99.1

toolchain go1.99.2
