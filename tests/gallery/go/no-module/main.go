package main

func main() {
	println("Hello, gopher")
}
