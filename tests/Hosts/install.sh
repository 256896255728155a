# Sourced with $root set. Enters a new temporary folder that holds feed/ (the packages), tool/ (the installed tool) and a
# NuGet configuration under which projects there get the packages from that feed.

quietly() {
  local log
  log=$("$@" 2>&1) || { echo "$log" >&2; return 1; }
}

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
quietly dotnet pack "$root/NwDroEngine.sln" -c Release -o "$work/feed"
cd "$work"

# A private cache, so that no earlier build of the same version can stand in for this one.
export NUGET_PACKAGES=$work/cache
echo '<configuration><packageSources><add key="local" value="feed" /></packageSources></configuration>' >nuget.config
packages=(feed/NwDroEngine.Cli.*.nupkg)
NwDroVersion=$(basename "${packages[0]}" .nupkg)
export NwDroVersion=${NwDroVersion#NwDroEngine.Cli.}
quietly dotnet tool install NwDroEngine.Cli --version "$NwDroVersion" --source feed --tool-path tool
