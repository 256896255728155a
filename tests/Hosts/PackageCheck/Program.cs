// Fails if a package in the feed holds native code or calls into any, or lacks its readme, documentation or symbols.
using System.IO.Compression;
using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

string[] packages = Directory.GetFiles(args[0], "*.nupkg");
List<string> faults = packages.Length == 3 ? [] : [$"There are {packages.Length} packages, not 3."];
foreach (string package in packages)
{
    faults.AddRange(PackageFaults(package).Select(fault => $"{Path.GetFileName(package)}: {fault}"));
}

Console.WriteLine(
    faults.Count == 0 ? "The packages are complete, and hold no native file and no P/Invoke." : string.Join('\n', faults));
return faults.Count == 0 ? 0 : 1;

static List<string> PackageFaults(string package)
{
    using ZipArchive archive = ZipFile.OpenRead(package);
    List<string> faults = [.. archive.Entries.SelectMany(entry => FileFaults(entry).Select(fault => $"{entry.FullName} {fault}"))];
    bool isDocumented = archive.Entries.Where(entry => entry.FullName.StartsWith("lib/", StringComparison.Ordinal))
        .All(entry => archive.GetEntry(Path.ChangeExtension(entry.FullName, "xml")) is not null);
    if (!isDocumented || archive.GetEntry("README.md") is null || !File.Exists(Path.ChangeExtension(package, "snupkg")))
    {
        faults.Add("the readme, XML documentation or symbols are missing");
    }

    // NwDroEngine calls internals of NwDroEngine.Lp, so no other version of that will do.
    using var manifest = new StreamReader(archive.Entries.Single(entry => Path.GetExtension(entry.Name) == ".nuspec").Open());
    if (archive.GetEntry("NwDroEngine.nuspec") is not null && !manifest.ReadToEnd().Contains("id=\"NwDroEngine.Lp\" version=\"["))
    {
        faults.Add("the dependency on NwDroEngine.Lp is not exact");
    }

    return faults;
}

static List<string> FileFaults(ZipArchiveEntry entry)
{
    if (Path.GetExtension(entry.Name) != ".dll")
    {
        bool isKnown = Path.GetExtension(entry.Name) is ".xml" or ".json" or ".md" or ".pdb" or ".nuspec" or ".rels" or ".psmdcp";
        return isKnown ? [] : ["is neither an assembly nor text"];
    }

    using var bytes = new MemoryStream();
    entry.Open().CopyTo(bytes);
    bytes.Position = 0;
    using var image = new PEReader(bytes);
    if (image.PEHeaders.CorHeader is not { ManagedNativeHeaderDirectory.Size: 0 } header || !header.Flags.HasFlag(CorFlags.ILOnly))
    {
        return ["holds native code"];
    }

    MetadataReader metadata = image.GetMetadataReader();
    return
    [
        .. metadata.MethodDefinitions.Select(metadata.GetMethodDefinition)
            .Where(method => method.Attributes.HasFlag(MethodAttributes.PinvokeImpl))
            .Select(method => $"has the P/Invoke {metadata.GetString(method.Name)}"),
    ];
}
