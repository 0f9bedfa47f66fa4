# Reads `splined --help` and then splined.1.in, and prints the manual page.

function roff(text) {
    gsub(/-/, "\\-", text)
    return text
}

NR == FNR {
    if (/^[A-Z][a-z]*:$/) {
        options = options ".SS " substr($0, 1, length($0) - 1) "\n"
    } else if (/^  --/) {
        split(substr($0, 1, 30), words, " ")
        options = options ".TP\n\\fB" roff(words[1]) "\\fR \\fI" words[2] "\\fR\n" roff(substr($0, 31)) "\n"
    }
    next
}

$0 == "@OPTIONS@" {
    printf "%s", options
    next
}

{
    sub(/@VERSION@/, version)
    print
}
