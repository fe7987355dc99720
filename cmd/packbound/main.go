// Packbound packs boxes into bins, and proves how far from the best its packing can be.
// Run "packbound help" for its commands.
package main

import (
	"os"

	"github.com/packbound/packbound/cli"
)

func main() { os.Exit(cli.Main()) }
