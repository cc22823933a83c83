/* The line protocol of Rexamine, for drivers in C and C++.
 *
 * A driver defines the four functions declared under "The engine" and calls serve(). It works in
 * byte offsets of UTF-8; they are turned into code points here. */

#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A string. It ends with a NUL that `length` does not count, and may hold NULs before that. */
typedef struct { const char *bytes; size_t length; bool ascii; } Text;
typedef enum { MODE_SEARCH, MODE_PREFIX, MODE_FULL, MODE_ALL, MODE_REPLACE, MODE_SPLIT } Mode;
/* `start` and `end` count code points, or are -1. On `bytes`, the subjects and the template are bytes. */
typedef struct { Text pattern; const char *flags; Mode mode; Text replacement; long start, end; bool bytes; } Request;

/* The engine */

static const char *engine_version(void);
/* Compiles the pattern and returns true, or returns refuse_pattern(...). */
static bool engine_compile(const Request *request);
/* Calls add_match for each match, or put_string, put_yes_or_no or refuse_subject. */
static void engine_match(const Request *request, Text subject);
/* Frees the pattern. It is called once for each engine_compile that succeeded. */
static void engine_release(void);

/* Replies */

static struct {
    char *bytes;
    size_t length, capacity;
    /* `refused` is set once the subject has an answer that is no list of matches. */
    bool digesting, refused;
    uint32_t digest;
    size_t answer_start, match_count;
} reply;

static void put(const char *bytes, size_t length) {
    if (reply.length + length > reply.capacity) {
        reply.capacity = 2 * (reply.length + length);
        if (!(reply.bytes = (char *)realloc(reply.bytes, reply.capacity))) abort();
    }
    memcpy(reply.bytes + reply.length, bytes, length);
    reply.length += length;
}

static void put_text(const char *text) { put(text, strlen(text)); }

static void put_quoted(const char *text) {
    put_text("\"");
    for (; *text; text++) put(*text < ' ' || *text > '~' ? "?" : *text == '"' ? "'" : *text == '\\' ? "/" : text, 1);
    put_text("\"");
}

/* `kind` is "invalid" or "unsupported". Returns false. */
static bool refuse_pattern(const char *kind, const char *message) {
    put_text("{\"error\":");
    put_quoted(kind);
    put_text(",\"message\":");
    put_quoted(message);
    put_text("}");
    return false;
}

/* `kind` is "gave_up", "unsupported", "invalid", "misaligned" or "crash". Replaces the subject's matches so far. */
static void refuse_subject(const char *kind, const char *message) {
    reply.refused = true;
    reply.length = reply.answer_start;
    put_text("{");
    put_quoted(kind);
    put_text(":");
    put_quoted(message);
    put_text("}");
}

static bool is_inside_character(Text subject, size_t at) {
    return at < subject.length && (subject.bytes[at] & 0xc0) == 0x80;
}

static long code_points_before(Text subject, long at) {
    if (subject.ascii) return at;
    long count = at;
    for (long i = 0; i < at; i++) count -= is_inside_character(subject, (size_t)i);
    return count;
}

/* The request's bounds in bytes of the subject. Refuses the subject if they are no part of it. */
static inline bool read_bounds(const Request *request, Text subject, size_t *start, size_t *end) {
    size_t *bounds[] = {start, end};
    long wanted[] = {request->start, request->end};
    *start = 0;
    *end = subject.length;
    for (int i = 0; i < 2; i++) {
        if (wanted[i] < 0) continue;
        size_t at = 0;
        for (long count = 0; count < wanted[i] && at <= subject.length; count++) {
            do at++;
            while (!subject.ascii && is_inside_character(subject, at));
        }
        *bounds[i] = at;
    }
    if (*start <= *end && *end <= subject.length) return true;
    refuse_subject("unsupported", "bounds that are no part of the subject");
    return false;
}

/* Whether the request is for matches in whole subjects of text. Refuses the pattern if not. */
static inline bool is_plain(const Request *request) {
    if (request->mode <= MODE_ALL && request->start < 0 && request->end < 0 && !request->bytes) return true;
    return refuse_pattern("unsupported", "any call but one that finds matches in a text");
}

/* Gives a replaced subject as the answer. */
static inline void put_string(const Request *request, const char *bytes, size_t length) {
    reply.match_count++;
    put_text("\"");
    for (size_t at = 0; at < length; at++) {
        unsigned char byte = bytes[at];
        char escape[8];
        snprintf(escape, sizeof escape, "\\u%04x", byte);
        if (byte < ' ' || byte == '"' || byte == '\\' || (byte > '~' && request->bytes)) put_text(escape);
        else put(bytes + at, 1);
    }
    put_text("\"");
}

/* Gives a bare yes or no as the answer. */
static inline void put_yes_or_no(bool matches) {
    reply.refused = true;
    reply.length = reply.answer_start;
    put_text(matches ? "true" : "false");
}

static void mix(uint32_t value) { reply.digest = (reply.digest ^ (reply.digest >> 15) ^ value) * 0x9e3779b1u + 1; }

/* `offsets` holds the start and end of `group_count` groups from 0 on, or -1 for an unset one. */
static void add_match(Text subject, const long *offsets, size_t group_count) {
    for (size_t i = 0; i < 2 * group_count && !subject.ascii && !reply.refused; i++) {
        if (!is_inside_character(subject, (size_t)offsets[i])) continue;
        char span[64];
        snprintf(span, sizeof span, "%ld..%ld in utf8", offsets[i & ~(size_t)1], offsets[i | 1]);
        refuse_subject("misaligned", span);
    }
    if (reply.refused) return;
    if (!reply.digesting) put_text(reply.match_count++ ? ",[" : "[");
    for (size_t group = 0; group < group_count; group++) {
        bool set = offsets[2 * group] >= 0 && offsets[2 * group + 1] >= 0;
        long start = set ? code_points_before(subject, offsets[2 * group]) : -1;
        long end = set ? code_points_before(subject, offsets[2 * group + 1]) : -1;
        if (reply.digesting) {
            mix((uint32_t)(start + 2));
            mix((uint32_t)(end + 2));
            continue;
        }
        char span[48] = "null";
        if (set) snprintf(span, sizeof span, "[%ld,%ld]", start, end);
        if (group) put_text(",");
        put_text(span);
    }
    if (!reply.digesting) put_text("]");
}

static void put_results(const Request *request, const Text *subjects, size_t count) {
    reply.digesting = false;
    put_text("{\"results\":[");
    for (size_t i = 0; i < count; i++) {
        if (i) put_text(",");
        reply.answer_start = reply.length;
        reply.match_count = 0;
        reply.refused = false;
        if (request->mode == MODE_ALL) put_text("[");
        engine_match(request, subjects[i]);
        if (!reply.refused) put_text(request->mode == MODE_ALL ? "]" : reply.match_count ? "" : "null");
    }
    put_text("]}");
}

/* Returns false if a subject was refused, since a digest cannot say so. */
static bool put_digest(const Request *request, const Text *subjects, size_t count) {
    reply.digesting = true;
    reply.refused = false;
    reply.digest = 0;
    reply.answer_start = 0;
    for (size_t i = 0; i < count && !reply.refused; i++) {
        engine_match(request, subjects[i]);
        mix(0);
    }
    reply.length = 0;
    if (reply.refused) return false;
    char text[32];
    snprintf(text, sizeof text, "{\"digest\":%lu}", (unsigned long)reply.digest);
    put_text(text);
    return true;
}

/* Requests, as Rexamine writes them: no blanks, and \u only for control characters. */

static char read_escape(char **cursor) {
    static const char letters[] = "bfnrt", controls[] = "\b\f\n\r\t";
    char letter = *(*cursor)++;
    if (letter == 'u') {
        char digits[5] = {0};
        memcpy(digits, *cursor, 4);
        *cursor += 4;
        return (char)strtol(digits, NULL, 16);
    }
    const char *known = strchr(letters, letter);
    return known ? controls[known - letters] : letter;
}

/* Decodes the string at *cursor in place, and moves past it. */
static Text read_string(char **cursor) {
    char *start = ++*cursor, *end = start;
    bool ascii = true;
    for (char c; (c = *(*cursor)++) != '"'; *end++ = c) {
        if (c == '\\') c = read_escape(cursor);
        ascii &= !(c & 0x80);
    }
    *end = 0;
    Text text = {start, (size_t)(end - start), ascii};
    return text;
}

/* Turns each character of a decoded string into the byte that it stands for, in place. Returns false if
 * one stands for none. Offsets then count bytes, as they do in ASCII. */
static bool to_bytes(Text *text) {
    char *end = (char *)text->bytes;
    for (size_t at = 0; at < text->length; at++) {
        unsigned char lead = text->bytes[at];
        if (lead > 0xc3) return false;
        *end++ = lead < 0x80 ? lead : (char)(lead << 6 | (text->bytes[++at] & 0x3f));
    }
    if (text->length) *end = 0;
    text->length = (size_t)(end - text->bytes);
    return text->ascii = true;
}

/* The subjects of the latest request that had any, and the line that they point into. */
static struct { Text *items; size_t count; char *line; } subjects;

static void read_subjects(char **cursor, char *line) {
    free(subjects.line);
    subjects.line = line;
    subjects.count = 0;
    /* Each subject takes at least three bytes of the line. */
    if (!(subjects.items = (Text *)realloc(subjects.items, (strlen(*cursor) / 3 + 1) * sizeof(Text)))) abort();
    while (*(*cursor)++ != ']') {
        if (**cursor == '"') subjects.items[subjects.count++] = read_string(cursor);
    }
}

static void answer_line(char *line) {
    Request request = {{"", 0, true}, "", MODE_SEARCH, {"", 0, true}, -1, -1, false};
    bool digest = false;
    for (char *cursor = line; *cursor++ != '}';) {
        const char *key = read_string(&cursor).bytes;
        cursor++;
        if (!strcmp(key, "version")) {
            put_text("{\"version\":");
            put_quoted(engine_version());
            put_text("}");
            return;
        } else if (!strcmp(key, "digest")) {
            digest = true;
            cursor += strlen("true");
        } else if (!strcmp(key, "bytes")) {
            request.bytes = true;
            cursor += strlen("true");
        } else if (!strcmp(key, "start")) {
            request.start = strtol(cursor, &cursor, 10);
        } else if (!strcmp(key, "end")) {
            request.end = strtol(cursor, &cursor, 10);
        } else if (!strcmp(key, "template")) {
            request.replacement = read_string(&cursor);
        } else if (!strcmp(key, "subjects")) {
            read_subjects(&cursor, line);
        } else if (!strcmp(key, "pattern")) {
            request.pattern = read_string(&cursor);
        } else if (!strcmp(key, "flags")) {
            request.flags = read_string(&cursor).bytes;
        } else {
            const char *mode = read_string(&cursor).bytes;
            static const char *const modes[] = {"search", "prefix", "full", "all", "replace", "split"};
            for (int i = 0; i <= MODE_SPLIT; i++) request.mode = strcmp(mode, modes[i]) ? request.mode : (Mode)i;
        }
    }
    /* A request about bytes always brings its own subjects, so none is converted twice. */
    bool is_read = !request.bytes || to_bytes(&request.replacement);
    for (size_t i = 0; i < subjects.count && request.bytes; i++) is_read &= to_bytes(&subjects.items[i]);
    if (!is_read || request.mode == MODE_SPLIT) {
        refuse_pattern("unsupported", is_read ? "splitting" : "a character above U+00FF as a byte");
        return;
    }
    if (!engine_compile(&request)) return;
    if (!digest || !put_digest(&request, subjects.items, subjects.count)) {
        put_results(&request, subjects.items, subjects.count);
    }
    engine_release();
}

static int serve(void) {
    for (;;) {
        char *line = NULL;
        size_t capacity = 0;
        if (getline(&line, &capacity, stdin) < 0) return 0;
        reply.length = 0;
        answer_line(line);
        put_text("\n");
        if (fwrite(reply.bytes, 1, reply.length, stdout) < reply.length || fflush(stdout)) return 1;
        if (line != subjects.line) free(line);
    }
}
