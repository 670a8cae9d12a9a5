#!/bin/sh
# A lamp that calls back inside `light`, and some time after `douse`.
read -r _
printf '%s\n' 'hello 1' 'callin light' 'callin douse' 'callin isLit' 'callback onLit' \
    'callback onDark' 'ready @inline=1'
while read -r verb _ steps; do
    case $verb in
    reset) lit=false due="" && echo ok ;;
    bye) exit ;;
    esac
    for step in $steps; do
        case $lit:$step in
        false:light) lit=true due="${due}onLit " && echo 'ok @inline=onLit' ;;
        true:douse) lit=false due="${due}onDark " && echo ok ;;
        *:isLit) echo "ok result=$lit" ;;
        *:wait)
            case $due in
            onLit*) echo 'callback onLit @inline=1' ;;
            onDark*) echo 'callback onDark' ;;
            *) echo quiet ;;
            esac
            due=${due#* }
            ;;
        *) echo err && break ;;
        esac
    done
done
