# The line protocol of Rexamine, answered by Ruby's Regexp.

require 'json'

# Ruby's anchors always see lines, and its MULTILINE lets the dot match a newline.
FLAGS = { 'i' => Regexp::IGNORECASE, 'm' => 0, 's' => Regexp::MULTILINE, 'x' => Regexp::EXTENDED }.freeze

def groups(match)
  match && Array.new(match.size) { |group| match.offset(group) if match.begin(group) }
end

def answer(regex, mode, subject)
  return groups(regex.match(subject)) unless mode == 'all'

  matches = []
  subject.scan(regex) do
    matches << groups(Regexp.last_match)
    raise 'the matches never end' if matches.size > 2 * subject.size + 2
  end
  matches
rescue StandardError, NoMemoryError => e
  { crash: e.message.scrub }
end

def anchored(pattern, options, ending)
  Regexp.new("\\A(?:#{pattern})#{ending}", options)
rescue RegexpError
  # The pattern ends in a comment.
  Regexp.new("\\A(?:#{pattern}\n)#{ending}", options)
end

def reply(request, subjects)
  pattern, mode = request['pattern'], request.fetch('mode', 'search')
  letters = request.fetch('flags', '').chars
  unknown = letters.find { |letter| !FLAGS.key?(letter) }
  return { error: 'unsupported', message: "the flag #{unknown}" } if unknown

  options = letters.uniq.sum { |letter| FLAGS[letter] }
  regex = Regexp.new(pattern, options)
  if %w[prefix full].include?(mode)
    return { error: 'unsupported', message: 'anchoring a pattern that calls itself' } if pattern.match?(/\\g[<']0/)

    regex = anchored(pattern, options, mode == 'full' ? '\z' : '')
  end
  # Ruby recompiles a Regexp when it meets a non-ASCII subject, which would change its later answers.
  # Such subjects therefore get a copy of their own.
  regexes = Hash.new { |all, is_ascii| all[is_ascii] = is_ascii ? regex : regex.dup }
  { results: subjects.map { |subject| answer(regexes[subject.ascii_only?], mode, subject) } }
rescue RegexpError, ArgumentError => e
  { error: 'invalid', message: e.message.dup.force_encoding('UTF-8').scrub }
end

$VERBOSE = nil
$stdout.sync = true
subjects = []
$stdin.set_encoding('UTF-8').each_line do |line|
  request = JSON.parse(line)
  subjects = request.fetch('subjects', subjects)
  puts JSON.generate(request['version'] ? { version: RUBY_VERSION } : reply(request, subjects))
end
