using System.Buffers.Binary;
using NwDroEngine.Saving;
using NwDroEngine.Tests.Tuning;
using static NwDroEngine.Tests.Saving.Rules;

namespace NwDroEngine.Tests.Saving;

public sealed class SavedRuleTests : IDisposable
{
    private static readonly Newsvendor Item = new(underage: 9, overage: 1);

    private readonly string _folder = Directory.CreateTempSubdirectory().FullName;

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Fact]
    public void Every_rule_loads_with_identical_answers_and_saves_to_the_same_bytes()
    {
        DecisionRule[] loaded = [.. DecisionRule.LoadAll(new OneWayStream(Bytes(All)))];
        Assert.Equal(All.Select(Answers), loaded.Select(Answers));
        Assert.All(All.SelectMany(Answers), answer => Assert.True(double.IsFinite(answer)));
        Assert.Equal(All.Select(rule => rule.Report.ToString()), loaded.Select(rule => rule.Report.ToString()));
        Assert.Equal(All.Select(rule => rule.Report.Warnings), loaded.Select(rule => rule.Report.Warnings));
        Assert.Equal(Bytes(All), Bytes(loaded));
        Assert.Equal("bread"u8, loaded[0].Note);
        Assert.Equal(Answers(All[0]), Answers(DecisionRule.Fit(loaded[0].Problem, loaded[0].History, loaded[0].Options)));
    }

    [Theory]
    [InlineData("format-1")]
    [InlineData("format-2")]
    public void Every_version_of_the_format_still_opens(string name)
    {
        string folder = Path.Combine(SharedData.RepositoryRoot, "tests", "NwDroEngine.Tests", "Saving");
        using FileStream file = File.OpenRead(Path.Combine(folder, name + ".rules"));
        DecisionRule[] rules = [.. DecisionRule.LoadAll(file)];
        double[][] answers = Array.ConvertAll(rules, Answers);
        Assert.Equal(answers, rules.Select(rule => Answers(Load(Bytes(rule)))));
        double[][] expected =
            [.. File.ReadLines(Path.Combine(folder, name + ".txt")).Select(line => line.Split(' ').Select(Histories.Number).ToArray())];
        Assert.Equal(expected.Select(line => line.Length), answers.Select(line => line.Length));
        Assert.All(
            expected.SelectMany(line => line).Zip(answers.SelectMany(line => line)), pair => Close.To(pair.First, pair.Second, 1e-6));
    }

    [Fact]
    public void The_format_knows_every_setting_of_the_problems()
    {
        static string Settable<T>() =>
            string.Join(' ', typeof(T).GetProperties().Where(each => each.CanWrite).Select(each => each.Name).Order());

        Assert.Equal("OrderLimits Support", Settable<Newsvendor>());
        Assert.Equal("Budget Capacity ItemNames UnitCosts", Settable<MultiItemNewsvendor>());
        Assert.Equal("AssetBounds AssetNames Bounds Gross Groups Holdings MinimumReturn Net Support TradingCost TurnoverLimit",
            Settable<Portfolio>());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_callers_own_code_is_handed_back_and_checked(bool isKernel)
    {
        Conditioning Own(double rate) => isKernel ? Kernel.Custom(u => 1 / (1 + rate * u * u), 0.3) : new Wrapped(() => rate);

        DecisionRule rule = DecisionRule.Fit(Item, Week(40), new() { Conditioning = Own(1) });
        Assert.Equal(Answers(rule), Answers(Load(Bytes(rule), new() { Conditioning = Own(1) })));
        Assert.Contains("hand it back", Assert.Throws<InvalidDataException>(() => Load(Bytes(rule))).Message);
        Assert.Contains(
            "other weights", Assert.Throws<InvalidDataException>(() => Load(Bytes(rule), new() { Conditioning = Own(2) })).Message);
    }

    [Fact]
    public void A_failed_save_says_why_and_leaves_the_old_file_whole()
    {
        string path = Path.Combine(_folder, "shop.rule");
        All[1].Save(path);
        All[0].Save(path);
        int fits = 0;
        DecisionRule fickle = DecisionRule.Fit(Item, Week(40), new() { Conditioning = new Wrapped(() => Interlocked.Increment(ref fits)) });
        Assert.Contains("another sample each time",
            Assert.Throws<InvalidOperationException>(() => DecisionRule.SaveAll(path, [All[1], fickle])).Message);
        Assert.Throws<ArgumentException>(() => DecisionRule.SaveAll(path, []));
        Assert.Equal(Answers(All[0]), Answers(DecisionRule.Load(path)));
        Assert.Equal([path], Directory.GetFiles(_folder));
    }

    [Fact]
    public void Saving_keeps_a_link_and_the_files_permissions()
    {
        string path = Path.Combine(_folder, "shop.rule"), link = Path.Combine(_folder, "current");
        if (!OperatingSystem.IsWindows())
        {
            All[1].Save(path);
            File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserWrite);
            File.CreateSymbolicLink(link, path);
            All[0].Save(link);
            Assert.Equal(Bytes(All[0]), File.ReadAllBytes(path));
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(path));
        }
    }

    [Fact]
    public void Each_kind_of_bad_file_is_named()
    {
        static string Refusal(byte[] bytes, RuleLoadOptions options = null) =>
            Assert.Throws<InvalidDataException>(() => DecisionRule.LoadAll(new MemoryStream(bytes), options).ToList()).Message;

        byte[] one = Bytes(All[5]), three = Bytes(All[5], All[5], All[5]), newer = [.. one], huge = [.. one];
        newer[8] = RuleFile.Version + 1;
        BinaryPrimitives.WriteInt32LittleEndian(huge.AsSpan(20), int.MaxValue - 100);
        BinaryPrimitives.WriteUInt32LittleEndian(huge.AsSpan(28), Crc32.Of(huge.AsSpan(0, 28)));
        Assert.Contains("empty", Refusal([]));
        Assert.Contains("not a saved rule", Refusal("date,demand\n"u8.ToArray()));
        Assert.Contains("newer", Refusal(newer));
        Assert.Contains("too large", Refusal(huge));
        Assert.Contains("ends early", Refusal(huge, new() { MaxBytes = long.MaxValue }));
        Assert.Contains("in memory", Refusal(Bytes(All[0].Append(Week(3000))), new() { MaxBytes = 100_000 }));
        Assert.Contains("ends early", Refusal(three[..(2 * one.Length)]));
        Assert.Contains("missing", Refusal([.. three[..one.Length], .. three[(2 * one.Length)..]]));
        Assert.Equal(4, DecisionRule.LoadAll(new MemoryStream([.. three, .. one])).Count());
        File.WriteAllBytes(Path.Combine(_folder, "three"), three);
        Assert.Throws<InvalidDataException>(() => DecisionRule.Load(Path.Combine(_folder, "three")));
        Assert.Equal(0xCBF43926, Crc32.Of("123456789"u8));
    }

    [SeededProperty(MaxTest = 600)]
    public void No_mutation_of_a_file_loads(int seed)
    {
        var random = new Random(seed);
        byte[] bytes = Bytes(All[random.Next(All.Length)]), mutant = Mutated(bytes, random);
        if (!mutant.AsSpan().SequenceEqual(bytes))
        {
            Assert.Throws<InvalidDataException>(() => DecisionRule.LoadAll(new MemoryStream(mutant)).ToList());
        }
    }

    [SeededProperty(MaxTest = 1500)]
    public void A_mutation_with_a_true_checksum_is_refused_or_is_a_sound_rule(int seed)
    {
        var random = new Random(seed);
        using var stream = new MemoryStream();
        RuleFile.Write(stream, Mutated(Bytes(All[random.Next(All.Length)])[32..], random), 0, isLast: true);
        Exception fault = Record.Exception(() =>
        {
            DecisionRule rule = Load(stream.ToArray());
            Outlook outlook = rule.Given(rule.History.QueryAt(0));
            Assert.All(outlook.Sample.Points.ToArray(), point => Assert.True(double.IsFinite(point)));
            Close.To(1, outlook.Sample.Weights.ToArray().Sum(), 1e-9);
        });

        // A sound rule can still hold numbers that are too large to solve with, which deciding reports as it does for any data.
        Assert.True(fault is null or InvalidDataException or ArgumentException, fault?.ToString());
    }

    private static byte[] Mutated(byte[] bytes, Random random)
    {
        // The structure is densest at the two ends, with data and trees between.
        int near = random.Next(Math.Min(bytes.Length, 400));
        int at = random.Next(3) switch { 0 => near, 1 => bytes.Length - 1 - near, _ => random.Next(bytes.Length) };
        byte[] noise = new byte[random.Next(1, 9)];
        random.NextBytes(noise);
        return random.Next(7) switch
        {
            0 => bytes[..at],
            1 => [.. bytes[..at], .. noise, .. bytes[at..]],
            2 => [.. bytes[..at], .. bytes[(at + 1)..]],
            3 => [.. bytes[..at], .. noise, .. bytes[Math.Min(bytes.Length, at + noise.Length)..]],
            4 => [.. bytes[..at], (byte)(random.Next(4) switch { 0 => 0, 1 => 1, 2 => 0x7F, _ => 0xFF }), .. bytes[(at + 1)..]],
            _ => [.. bytes[..at], (byte)(bytes[at] ^ 1 << random.Next(8)), .. bytes[(at + 1)..]],
        };
    }

    /// <summary>A caller's own conditioning: a Gaussian kernel whose bandwidth is asked for at each fit.</summary>
    private sealed class Wrapped(Func<double> bandwidth) : Conditioning
    {
        public override Func<Query, WeightedSample> Fit(History history, CancellationToken cancellation = default) =>
            Kernel.Gaussian(bandwidth()).Fit(history, cancellation);
    }

    /// <summary>As a network's stream does, it gives a few bytes at a time and cannot seek.</summary>
    private sealed class OneWayStream(byte[] bytes) : MemoryStream(bytes)
    {
        public override bool CanSeek => false;

        public override int Read(byte[] buffer, int offset, int count) => base.Read(buffer, offset, Math.Min(count, 19));
    }
}
