using System.Text;

namespace NwDroEngine.Cli.Tests;

/// <summary>A folder for one test's files, removed afterwards.</summary>
public abstract class Scratch : IDisposable
{
    protected string Folder { get; } = Directory.CreateTempSubdirectory("nwdro-").FullName;

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static string Example(string name) => Path.Combine(SharedData.RepositoryRoot, "examples", name);

    protected string PathOf(string name) => Path.Combine(Folder, name);

    protected string Save(string text, string name = "data.csv") => Save(Encoding.UTF8.GetBytes(text), name);

    protected string Save(byte[] bytes, string name = "data.csv")
    {
        File.WriteAllBytes(PathOf(name), bytes);
        return PathOf(name);
    }
}
