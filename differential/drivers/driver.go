// The line protocol of Rexamine, answered by Go's regexp.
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

func groups(subject string, offsets []int) [][]int {
	var spans [][]int
	for i := 0; i < len(offsets); i += 2 {
		var span []int
		if offsets[i] >= 0 {
			span = []int{utf8.RuneCountInString(subject[:offsets[i]]), utf8.RuneCountInString(subject[:offsets[i+1]])}
		}
		spans = append(spans, span)
	}
	return spans
}

func answer(regex *regexp.Regexp, mode string, subject string) interface{} {
	if mode != "all" {
		return groups(subject, regex.FindStringSubmatchIndex(subject))
	}
	all := [][][]int{}
	for _, offsets := range regex.FindAllStringSubmatchIndex(subject, -1) {
		all = append(all, groups(subject, offsets))
	}
	return all
}

func reply(r request) object {
	if r.Version {
		return object{"version": strings.TrimPrefix(runtime.Version(), "go")}
	}
	if strings.Trim(r.Flags, "imsU") != "" {
		return object{"error": "unsupported", "message": "the flags " + r.Flags}
	}
	regex, err := compile(r)
	if err != nil {
		return object{"error": "invalid", "message": err.Error()}
	}
	results := make([]interface{}, len(r.Subjects))
	for i, subject := range r.Subjects {
		results[i] = answer(regex, r.Mode, subject)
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
