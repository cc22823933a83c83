// A whole driver: go build examples/driver.go && rexamine diff --command ./driver --dialect go
package main

import (
	"encoding/json"
	"os"
	"regexp"
)

type request struct {
	Pattern, Flags, Mode string
	Subjects             []string
}

type object = map[string]any

// spans turns Go's flat list of offsets into pairs. A nil slice is written as null.
func spans(offsets []int) (groups [][]int) {
	for at := 0; at < len(offsets); at += 2 {
		if offsets[at] < 0 {
			groups = append(groups, nil)
		} else {
			groups = append(groups, offsets[at:at+2])
		}
	}
	return groups
}

func reply(r request) object {
	if r.Mode != "" && r.Mode != "search" {
		return object{"error": "unsupported", "message": "the mode " + r.Mode}
	}
	if r.Flags != "" {
		r.Pattern = "(?" + r.Flags + ")" + r.Pattern
	}
	regex, err := regexp.Compile(r.Pattern)
	if err != nil {
		return object{"error": "invalid", "message": err.Error()}
	}
	results := []any{}
	for _, subject := range r.Subjects {
		results = append(results, spans(regex.FindStringSubmatchIndex(subject)))
	}
	return object{"results": results, "units": "utf8"}
}

func main() {
	input, output := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	for {
		var r request
		if input.Decode(&r) != nil || output.Encode(reply(r)) != nil {
			return
		}
	}
}
