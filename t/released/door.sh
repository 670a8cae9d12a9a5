#!/bin/sh
# A harness for the screen's tests. A knock is answered, or ignored, by who is behind the door.
# Which it is depends on a variant, so the purpose has a conflict until `split approach`.
read -r _
printf '%s\n' 'hello 1' 'callin approach friend stranger' 'callin knock' 'callin leave' \
    'callback onAnswer' 'callback onSilence' ready
printf 'the door is \033[2Jready\n' >&2
while read -r verb _ steps; do
    case $verb in
    reset) state=away who=nobody && echo ok ;;
    bye) exit ;;
    esac
    for step in $steps; do
        case $state:$step in
        away:approach/*) state=near who=${step#*/} && echo ok ;;
        near:knock) state=knocked && echo ok ;;
        near:leave) state=gone && echo ok ;;
        knocked:wait)
            state=near
            case $who in
            friend) echo 'callback onAnswer mood=glad' ;;
            *) echo 'callback onSilence' ;;
            esac
            ;;
        *:wait) echo quiet ;;
        *) echo err && break ;;
        esac
    done
done
