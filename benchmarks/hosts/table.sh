# Sourced after install.sh. Copies the timed program here, and turns its lines, each behind a host's name, into a table.
cp -r "$root/benchmarks/hosts/Portfolio" "$root/tests/Hosts/Directory.Build.props" .

table() {
  awk -F'|' '
    NR == 1 { time = $3; cost = $4; print "| Host | Vector bits | Median, ms | Times the first |\n|---|---:|---:|---:|" }
    { printf "| %s | %d | %.2f | %.2f |\n", $1, $2, $3, $3 / time }
    $4 == "" || ($4 - cost) ^ 2 > 1e-14 { print "The answer differs: " $4 " against " cost; exit 1 }'
}
