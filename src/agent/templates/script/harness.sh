#!/bin/sh
# An example: put your own commands in the place of these, which lock a folder and unlock it.
# Standard output is the link, so send all else to standard error. See callstar-protocol(5).

work=$(mktemp -d) || exit
trap 'rm -rf "$work"' EXIT

# Gives a fresh system, with no callback pending.
reset() {
    rm -rf "$work/lock" "$work/event"
}

# Runs a callin. If it fails, it was not allowed.
callin() {
    case $1 in
    lock) mkdir "$work/lock" && echo locked >"$work/event" ;;
    unlock) rmdir "$work/lock" ;;
    esac
}

# Prints the name of the next callback. One that takes time must be awaited for $timeout ms.
next_callback() {
    cat "$work/event" 2>/dev/null && rm "$work/event"
}

step() {
    if [ "$1" != wait ]; then
        callin "$1" </dev/null >&2 || { echo err && return 1; }
        echo ok
    elif name=$(next_callback </dev/null); then
        echo "callback $name"
    else
        echo quiet
    fi
}

set -f
# shellcheck disable=SC2034 # the example has no use for the timeout
while read -r command timeout steps; do
    case $command in
    hello) printf '%s\n' 'hello 1' 'callin lock' 'callin unlock' 'callback locked' ready ;;
    reset) reset >&2 && echo ok ;;
    do) for each in $steps; do step "$each" || break; done ;;
    bye) break ;;
    esac
done
