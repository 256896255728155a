using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using NwDroEngine.Lp;

namespace NwDroEngine.Tests;

public class FriendApiTests
{
    /// <summary>It reads the compiled references, so no way of writing a name escapes it.</summary>
    [Fact]
    public void The_method_uses_no_internal_type_of_the_solver_outside_one_folder()
    {
        using var image = new PEReader(File.OpenRead(typeof(Portfolio).Assembly.Location));
        MetadataReader metadata = image.GetMetadataReader();
        string[] used = [.. metadata.TypeReferences.Select(metadata.GetTypeReference)
            .Select(
                type => typeof(LinearProgram).Assembly.GetType($"{metadata.GetString(type.Namespace)}.{metadata.GetString(type.Name)}"))
            .Where(type => type is { IsPublic: false }).Select(type => type.Name)];
        string folder = Path.Combine(SharedData.RepositoryRoot, "src", "NwDroEngine.Lp", "FriendApi");

        Assert.Contains("DenseProducts", used);
        Assert.Empty(used.Except(Directory.GetFiles(folder).Select(Path.GetFileNameWithoutExtension)));
    }
}
