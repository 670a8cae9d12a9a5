#!/bin/sh
# Stands in for Android's am. As there, an app outlives the am that started it.

force_stop() {
    pid=$(cat "$DEVICE_ROOT/packages/$1/pid" 2>/dev/null) || return 0
    ! grep -qsF "$DEVICE_ROOT" "/proc/$pid/environ" || kill -9 "$pid"
}

case "$1 $2" in
"force-stop "*)
    force_stop "$2"
    exit
    ;;
"instrument -w") shift 2 ;;
*)
    echo "Error: unknown command '$*'" >&2
    exit 1
    ;;
esac
for component; do :; done
name=${component%/*} class=${component#*/}
package=$DEVICE_ROOT/packages/$name
if ! aapt dump xmltree "$package/base.apk" AndroidManifest.xml 2>/dev/null |
    grep -A2 'E: instrumentation' | grep -cF -e "=\"$class\"" -e "=\"$name\"" | grep -qx 2; then
    echo "INSTRUMENTATION_STATUS: Error=Unable to find instrumentation info for: $component"
    exit 1
fi
force_stop "$name"
CLASSPATH=$package/base.apk app_process / callstar.jvm.InstalledApp "$package" "$class" "$@" &
echo $! >"$package/pid"
wait $! 2>/dev/null || printf 'INSTRUMENTATION_RESULT: shortMsg=Process crashed.\nINSTRUMENTATION_CODE: 0\n'
