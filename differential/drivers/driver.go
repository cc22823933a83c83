// The line protocol of Rexamine, answered by Go's regexp. With an argument, by MatchString.
package main

import (
	"bufio"
	"encoding/json"
	"os"
	"regexp"
	"runtime"
	"strings"
	"unicode/utf8"
)

type request struct {
	Version  bool
	Pattern  string
	Flags    string
	Mode     string
	Subjects []string
	Template string
	Start    *json.Number
	End      *json.Number
	Bytes    bool
}

type object = map[string]interface{}

func compile(r request) (*regexp.Regexp, error) {
	flags := ""
	if r.Flags != "" {
		flags = "(?" + r.Flags + ")"
	}
	// The pattern is checked alone first, since wrapping could make an invalid one valid.
	regex, err := regexp.Compile(flags + r.Pattern)
	if err != nil || (r.Mode != "prefix" && r.Mode != "full") {
		return regex, err
	}
	end := ")"
	if r.Mode == "full" {
		end = `)\z`
	}
	if regex, err = regexp.Compile(flags + `\A(?:` + r.Pattern + end); err == nil {
		return regex, nil
	}
	// The pattern ends inside a quote.
	return regexp.Compile(flags + `\A(?:` + r.Pattern + `\E` + end)
}

// read gives the string that a text of the request stands for.
func (r request) read(text string) string {
	if !r.Bytes {
		return text
	}
	var bytes []byte
	for _, character := range text {
		bytes = append(bytes, byte(character))
	}
	return string(bytes)
}

// written undoes read.
func (r request) written(text string) string {
	if !r.Bytes {
		return text
	}
	var characters []rune
	for _, value := range []byte(text) {
		characters = append(characters, rune(value))
	}
	return string(characters)
}

func (r request) groups(subject string, offsets []int) [][]int {
	var spans [][]int
	for i := 0; i < len(offsets); i += 2 {
		var span []int
		if offsets[i] >= 0 && r.Bytes {
			span = offsets[i : i+2]
		} else if offsets[i] >= 0 {
			span = []int{utf8.RuneCountInString(subject[:offsets[i]]), utf8.RuneCountInString(subject[:offsets[i+1]])}
		}
		spans = append(spans, span)
	}
	return spans
}

func answer(regex *regexp.Regexp, r request, subject string) interface{} {
	switch r.Mode {
	case "replace":
		return r.written(regex.ReplaceAllString(subject, r.read(r.Template)))
	case "split":
		pieces := []string{}
		for _, piece := range regex.Split(subject, -1) {
			pieces = append(pieces, r.written(piece))
		}
		return pieces
	}
	if len(os.Args) > 1 {
		return regex.MatchString(subject)
	}
	if r.Mode == "all" {
		all := [][][]int{}
		for _, offsets := range regex.FindAllStringSubmatchIndex(subject, -1) {
			all = append(all, r.groups(subject, offsets))
		}
		return all
	}
	return r.groups(subject, regex.FindStringSubmatchIndex(subject))
}

func reply(r request) object {
	if r.Version {
		return object{"version": strings.TrimPrefix(runtime.Version(), "go")}
	}
	if strings.Trim(r.Flags, "imsU") != "" {
		return object{"error": "unsupported", "message": "the flags " + r.Flags}
	}
	if r.Start != nil || r.End != nil {
		return object{"error": "unsupported", "message": "a start or an end"}
	}
	// Split treats the empty pattern apart, and flags are written into the pattern here.
	if r.Mode == "split" && r.Pattern == "" && r.Flags != "" {
		return object{"error": "unsupported", "message": "splitting at the empty pattern with flags"}
	}
	regex, err := compile(r)
	if err != nil {
		return object{"error": "invalid", "message": err.Error()}
	}
	results := make([]interface{}, len(r.Subjects))
	for i, subject := range r.Subjects {
		results[i] = answer(regex, r, r.read(subject))
	}
	return object{"results": results}
}

func main() {
	in, out := json.NewDecoder(bufio.NewReader(os.Stdin)), json.NewEncoder(os.Stdout)
	var subjects []string
	for {
		r := request{Subjects: subjects}
		if in.Decode(&r) != nil || out.Encode(reply(r)) != nil {
			return
		}
		subjects = r.Subjects
	}
}
