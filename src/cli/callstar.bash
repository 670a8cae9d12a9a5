# shellcheck shell=bash
# Bash completion for callstar(1). The commands and options come from its own --help.

_callstar_offer() {
    local word
    while IFS= read -r word; do
        if [[ $word == "$1"* ]]; then
            COMPREPLY+=("$word")
        fi
    done
}

_callstar_purposes() {
    "$1" list 2>/dev/null | sed -n 's/^  \([^ ][^ ]*\)\(  .*\)\{0,1\}$/\1/p'
}

_callstar() {
    local program=$1 word=$2 previous=$3 command="" each commands
    COMPREPLY=()
    commands=$("$program" --help 2>/dev/null | sed -n 's/^  callstar \([a-z][a-z]*\).*/\1/p')
    for each in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
        if [[ -z $command && $'\n'$commands$'\n' == *$'\n'"$each"$'\n'* ]]; then
            command=$each
        fi
    done

    case $previous in
    -o | --output | --mealy | --report | --jar | --project)
        _callstar_offer "$word" < <(compgen -f -- "$word")
        return
        ;;
    --kind)
        _callstar_offer "$word" < <(printf '%s\n' java android python node c script)
        return
        ;;
    -j | --jobs | --bound | --states | --timeout | --link | --probe | --effort | --seed | --max-* | \
        --class | --from | --needs | --sdk | --only | --within | --id | --pattern)
        return
        ;;
    esac

    if [[ $word == -* ]]; then
        _callstar_offer "$word" < <("$program" ${command:+"$command"} --help 2>/dev/null |
            sed -n 's/^  \(-., \)\{0,1\}\(--[a-z-]*\).*/\2/p')
        return
    fi
    case $command in
    "") _callstar_offer "$word" <<<"$commands" ;;
    list | new) return ;;
    verify) _callstar_offer "$word" < <(compgen -f -X '*.dot' -- "$word") ;;
    esac
    if [[ $command != serve ]]; then
        _callstar_offer "$word" < <(_callstar_purposes "$program")
    fi
    _callstar_offer "$word" < <(
        compgen -d -- "$word"
        compgen -f -X '!*.dot' -- "$word"
    )
}

complete -o filenames -F _callstar callstar
