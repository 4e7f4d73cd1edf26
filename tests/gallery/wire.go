package main

import (
	"bufio"
	"net"
	"os"
	"strings"
)

// play waits in every turn of a match.
func play() {
	server, err := net.Dial("tcp", os.Getenv("ARENA_HOST")+":"+os.Getenv("ARENA_PORT"))
	if err != nil {
		panic(err)
	}
	lines := bufio.NewReader(server)
	for {
		line, err := lines.ReadString(0)
		if err != nil || strings.HasPrefix(line, "#G") {
			return
		}
		if strings.HasPrefix(line, "#E") {
			server.Write([]byte("#T N\x00"))
		}
	}
}
