export const HELP = `Finds which time zone a system really uses, what is wrong, and the fix.

Usage: tz-doctor [COMMAND] [OPTIONS]

Commands:
  check               run the rules (the default)
  detect              print the zone's name alone; exit 1 if it has none
  readers             show what each C library and runtime will use
  fix                 print a repair plan; --apply carries it out
  explain [RULE]      list the rules, or explain one
  inspect ZONE|FILE   validate a zone file or a TZ string, and show its changes
  zones [TEXT]        list or search zones
  convert TIME        show a time in other zones, and explain a gap or fold

Targets (default: this host):
  --root DIR          a root file system; repeatable
  --image REF         an archive, an OCI layout, - for standard input, a name
                      that the local docker or podman has, or
                      docker://host/name:tag; repeatable
  --pid PID           a running process, with its root, mounts and environment;
                      repeatable
  --containers        each running container of this host; needs root
  --compose FILE      each service of a Compose project; - reads what "docker
                      compose config --format json" prints; repeatable
  --pull              with --compose, read missing images from their registry
  --mount SRC:DST     a bind mount over an image or a root; repeatable
  --platform OS/ARCH  choose from an image index
  --tag TAG           choose from an archive or layout, as FILE:TAG does
  --env NAME=VALUE    the deployment's environment; repeatable
  --env-from FILE     the same from a file, as "docker run --env-file" reads it

Checking:
  --expect ZONE       require this zone to be in effect
  --fail-on LEVEL     error, warning (the default), info or never
  --ignore RULE       do not run a rule; repeatable
  --level RULE=LEVEL  change a rule's severity; repeatable
  --reader ID         count a runtime as present; repeatable
  --deep              validate every zone file, and search the disk for runtimes
  --reference DIR     judge freshness by this tree, not by the bundled data
  --now ISO           judge at this instant

Output:
  --format FORMAT     text or json; for check and fix also sarif, github, junit
  --output FILE       write the report there
  --dockerfile PATH   the file that sarif and github point at for an image
  -v, --verbose       with check or detect, show the detection trail
  -h, --help          -V, --version

With fix:     --apply, --zone NAME
With inspect: --from ISO, --to ISO
With convert: --from ZONE, --to ZONE (repeatable); TIME is ISO 8601, HH:MM,
              @SECONDS or now

Examples:
  tz-doctor
  tz-doctor --image app.tar --expect Europe/Berlin
  tz-doctor --root /mnt/disk --env TZ=Asia/Tokyo --format json
  sudo tz-doctor --containers
  sudo tz-doctor fix --zone America/Chicago --apply
  tz-doctor inspect Europe/Dublin --from 1968 --to 1973
  tz-doctor convert "2026-11-01 09:00" --from America/New_York --to Asia/Tokyo

Exit code: 0 if nothing reached the threshold, 1 if something did, and 2 if the
check could not be made.
`;
