module bot {}
