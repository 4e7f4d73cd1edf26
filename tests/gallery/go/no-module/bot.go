package main

import (
	"fmt"
)

func main() {
	fmt.Println("shows: the bot")
	play()
}
