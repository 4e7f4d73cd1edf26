package main

import (
	"example.edu/bot/internal/brain"
	"fmt"
	"os"
	"strings"
)

func main() {
	width, _ := os.ReadFile("data/width.txt")
	fmt.Println("shows:", strings.TrimSpace(brain.Depth), strings.TrimSpace(string(width)))
	play()
}
