# Turns the --help of one command, or of cminus itself, into a section of the manual page.

function escaped(text) {
    gsub(/\\/, "\\e", text)
    gsub(/-/, "\\-", text)
    gsub(/'/, "\\(aq", text)
    return "\\&" text
}

BEGIN { print ".SH " (command == "" ? "DESCRIPTION" : "CMINUS " toupper(command)) }

/^$/ { next }

/^[A-Z].*:$/ {
    print ".SS " escaped(substr($0, 1, length($0) - 1))
    next
}

# An option, a command or an example, with what it means after a gap.
/^ / {
    sub(/^ +/, "")
    gap = match($0, /  +/)
    print ".TP\n\\fB" escaped(gap ? substr($0, 1, gap - 1) : $0) "\\fR"
    print escaped(gap ? substr($0, gap + RLENGTH) : "")
    next
}

{ print (NR > 1 ? ".PP\n" : "") escaped($0) }
