#!/bin/sh
# Stands in for Android's pm. A package is a folder in $DEVICE_ROOT/packages.
packages=$DEVICE_ROOT/packages
echo "$*" >>"$DEVICE_ROOT/pm.log"

fail() {
    echo "$1" >&2
    exit 1
}

install() {
    replace=false grant=false
    while [ $# -gt 1 ]; do
        case $1:$(($(getprop ro.build.version.sdk) >= 23)) in
        -r:*) replace=true ;;
        -g:1) grant=true ;;
        *) fail "Error: Unknown option: $1" ;;
        esac
        shift
    done
    if [ -e "$DEVICE_ROOT/restricted" ]; then
        cp "$1" "$DEVICE_ROOT/refused.apk"
        fail "Failure [INSTALL_FAILED_USER_RESTRICTED]"
    fi
    badging=$(aapt dump badging "$1") || fail "Failure [INSTALL_FAILED_INVALID_APK]"
    name=$(echo "$badging" | sed -n "s/^package: name='\([^']*\)'.*/\1/p")
    target=$(echo "$badging" | sed -n "s/^targetSdkVersion:'\(.*\)'/\1/p")
    [ "$target" -ge 24 ] || fail "Failure [INSTALL_FAILED_DEPRECATED_SDK_VERSION]"
    apksigner verify "$1" >/dev/null || fail "Failure [INSTALL_PARSE_FAILED_NO_CERTIFICATES]"
    $replace || [ ! -d "$packages/$name" ] || fail "Failure [INSTALL_FAILED_ALREADY_EXISTS]"
    am force-stop "$name"
    mkdir -p "$packages/$name"
    cp "$1" "$packages/$name/base.apk"
    {
        echo "target=$target"
        echo "grant=$grant"
        echo "permissions=$(echo "$badging" | sed -n "s/^uses-permission: name='\([^']*\)'.*/\1/p" | xargs)"
    } >"$packages/$name/properties"
    echo Success
}

case "$1 $2" in
"install "*)
    shift
    install "$@"
    ;;
"uninstall "?*)
    [ -d "$packages/$2" ] || fail "Failure [DELETE_FAILED_INTERNAL_ERROR]"
    am force-stop "$2"
    rm -r "${packages:?}/$2"
    echo Success
    ;;
"list packages")
    for package in "$packages"/*; do
        echo "package:${package##*/}"
    done
    ;;
*) fail "Error: unknown command '$1'" ;;
esac
