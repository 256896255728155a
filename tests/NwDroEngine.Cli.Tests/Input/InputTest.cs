using NwDroEngine.Cli.Input;

namespace NwDroEngine.Cli.Tests.Input;

/// <summary>Loads histories and collects the warnings.</summary>
public abstract class InputTest : Scratch
{
    protected InputTest() => Options = new ReadOptions(warning => Warnings.Add(warning.Text));

    protected List<string> Warnings { get; } = [];

    private protected ReadOptions Options { get; set; }

    private protected DataSet Load(DataRequest request) => DataLoader.Load(request, Options);

    protected double[] Demand(string text) => DemandIn(Save(text));

    protected double[] DemandIn(string path) => Load(new DataRequest(path) { Outcomes = ["demand"] }).Outcomes[0].Numbers;

    protected static void AssertRefused(Action read, params string[] words)
    {
        string message = Assert.ThrowsAny<InputException>(read).Message;
        Assert.All(words, word => Assert.Contains(word, message));
    }
}
