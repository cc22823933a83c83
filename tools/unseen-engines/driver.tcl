# A plain driver for Tcl's `regexp`. It needs tcllib.
package require json
package require json::write

proc reply {request} {
    if {[dict get $request mode] ne "search"} {
        return {{"error": "unsupported", "message": "the mode"}}
    }
    set options {}
    foreach flag [split [dict get $request flags] ""] {
        switch -- $flag {
            i {lappend options -nocase}
            m {lappend options -lineanchor}
            x {lappend options -expanded}
            s {}
            default {return {{"error": "unsupported", "message": "the flag"}}}
        }
    }
    set results {}
    foreach subject [dict get $request subjects] {
        if {[catch {regexp {*}$options -inline -indices -- [dict get $request pattern] $subject} found]} {
            if {[string match "error while matching*" $found]} {
                lappend results "{\"crash\": [json::write string $found]}"
                continue
            }
            set kind [expr {[string match "*too complex*" $found] ? "unsupported" : "invalid"}]
            return "{\"error\": \"$kind\", \"message\": [json::write string $found]}"
        }
        # A range ends at its last character, and an unset group starts at -1.
        set groups [lmap range $found {
            lassign $range first last
            expr {$first < 0 ? "null" : "\[$first,[expr {$last + 1}]\]"}
        }]
        lappend results [expr {[llength $found] ? "\[[join $groups ,]\]" : "null"}]
    }
    return "{\"results\": \[[join $results ,]\], \"units\": \"utf16\"}"
}

fconfigure stdin -encoding utf-8 -translation lf
fconfigure stdout -encoding utf-8 -buffering line
while {[gets stdin line] >= 0} {
    puts [reply [json::json2dict $line]]
}
