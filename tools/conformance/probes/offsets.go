// Prints the offset at each epoch second that is given.
package main

import (
	"fmt"
	"os"
	"strconv"
	"time"
)

func main() {
	for _, text := range os.Args[1:] {
		second, _ := strconv.ParseInt(text, 10, 64)
		_, offset := time.Unix(second, 0).Zone()
		fmt.Print(offset, " ")
	}
	fmt.Println()
}
