package brain

import _ "embed"

//go:embed depth.txt
var Depth string
