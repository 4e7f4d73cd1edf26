package main

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
)

func main() {
	said := make(chan []byte)
	go func() {
		output, _ := exec.Command("echo", "child").Output()
		said <- output
	}()
	folder, _ := os.MkdirTemp("", "agent")
	fmt.Println("shows:", strings.TrimSpace(string(<-said)), os.Remove(folder), os.Rename("games.txt", "games.old"))
	play()
}
