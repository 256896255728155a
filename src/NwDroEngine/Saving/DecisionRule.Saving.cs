using NwDroEngine.Forecasting;
using NwDroEngine.Saving;
using NwDroEngine.Tuning;

namespace NwDroEngine;

// Rules to and from streams. The format is in docs/rule-format.md.
public sealed partial class DecisionRule
{
    /// <summary>
    /// Bytes of the caller's that are saved with the rule and mean nothing to it, such as a product's code. Empty by default.
    /// </summary>
    public ReadOnlySpan<byte> Note => _note;

    /// <summary>Reads one rule, and leaves the stream just after it. It gives the answers that the saved one gave.</summary>
    /// <param name="stream">It need not seek, and is left open.</param>
    /// <inheritdoc cref="Load(Stream, RuleLoadOptions)" path="/exception"/>
    public static DecisionRule Load(Stream stream) => Load(stream, null);

    /// <summary>Reads one rule, and leaves the stream just after it. It gives the answers that the saved one gave.</summary>
    /// <param name="stream">It need not seek, and is left open.</param>
    /// <param name="options">A caller's own conditioning, the threads and the size limit.</param>
    /// <exception cref="InvalidDataException">
    /// The bytes are no rule, or are incomplete, damaged, too large or of a newer format; or the rule needs a conditioning that was not
    /// given.
    /// </exception>
    public static DecisionRule Load(Stream stream, RuleLoadOptions? options)
    {
        ArgumentNullException.ThrowIfNull(stream);
        options ??= RuleLoadOptions.Default;
        return Read(RuleFile.Read(stream, options.MaxBytes) ?? throw Empty(), options);
    }

    /// <summary>Reads a file that holds exactly one rule.</summary>
    /// <param name="path">The file.</param>
    /// <inheritdoc cref="Load(Stream, RuleLoadOptions)" path="/exception"/>
    public static DecisionRule Load(string path) => Load(path, null);

    /// <summary>Reads a file that holds exactly one rule.</summary>
    /// <param name="path">The file.</param>
    /// <param name="options">A caller's own conditioning, the threads and the size limit.</param>
    /// <inheritdoc cref="Load(Stream, RuleLoadOptions)" path="/exception"/>
    public static DecisionRule Load(string path, RuleLoadOptions? options)
    {
        options ??= RuleLoadOptions.Default;
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        RuleRecord record = RuleFile.Read(stream, options.MaxBytes) ?? throw Empty();
        return record is { Index: 0, IsLast: true } && stream.ReadByte() < 0
            ? Read(record, options)
            : throw new InvalidDataException(
                "The file holds more than one rule, or has bytes after its end. Use LoadAll for several rules.");
    }

    /// <summary>Reads rules up to the end of a stream, each as it is asked for.</summary>
    /// <inheritdoc cref="Load(Stream, RuleLoadOptions)"/>
    public static IEnumerable<DecisionRule> LoadAll(Stream stream, RuleLoadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return ReadAll(stream, options ?? RuleLoadOptions.Default);
    }

    /// <summary>Writes rules one after another, each as it comes. They are numbered, so that a missing one is noticed.</summary>
    /// <param name="stream">It need not seek, and is left open.</param>
    /// <param name="rules">At least one.</param>
    /// <exception cref="InvalidOperationException">
    /// A rule takes over 2 GB, or has a conditioning of the caller's that does not repeat its answers.
    /// </exception>
    public static void SaveAll(Stream stream, IEnumerable<DecisionRule> rules)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(rules);
        using IEnumerator<DecisionRule> next = rules.GetEnumerator();
        bool more = next.MoveNext() ? true : throw new ArgumentException("There are no rules to save.", nameof(rules));
        for (int index = 0; more; index++)
        {
            ArraySegment<byte> payload = (next.Current ?? throw new ArgumentException("A rule is null.", nameof(rules))).Write();
            more = next.MoveNext();
            RuleFile.Write(stream, payload, index, isLast: !more);
        }

        stream.Flush();
    }

    /// <summary>Writes rules to a file. If that fails, an earlier file of the same name stays as it was.</summary>
    /// <param name="path">The file.</param>
    /// <param name="rules">At least one.</param>
    /// <inheritdoc cref="SaveAll(Stream, IEnumerable{DecisionRule})" path="/exception"/>
    public static void SaveAll(string path, IEnumerable<DecisionRule> rules)
    {
        ArgumentNullException.ThrowIfNull(path);
        RuleFile.Replace(path, stream => SaveAll(stream, rules));
    }

    /// <summary>Writes the problem, what fitting chose, and every row of the history. Guard the result as you guard that data.</summary>
    /// <param name="stream">It need not seek, and is left open.</param>
    /// <inheritdoc cref="SaveAll(Stream, IEnumerable{DecisionRule})" path="/exception"/>
    public void Save(Stream stream) => SaveAll(stream, [this]);

    /// <summary>Writes the rule, with every row of its history, to a file. If that fails, an earlier file stays as it was.</summary>
    /// <param name="path">The file.</param>
    /// <inheritdoc cref="SaveAll(Stream, IEnumerable{DecisionRule})" path="/exception"/>
    public void Save(string path) => SaveAll(path, [this]);

    /// <summary>The same rule with another <see cref="Note"/>.</summary>
    /// <param name="note">Any bytes, which are copied.</param>
    public DecisionRule WithNote(ReadOnlySpan<byte> note) => new(Problem, Options, _forecaster, _sizer, Report, note.ToArray());

    private static InvalidDataException Empty() => new("This is not a saved rule: it is empty.");

    private static IEnumerable<DecisionRule> ReadAll(Stream stream, RuleLoadOptions options)
    {
        long expected = 0;
        for (RuleRecord? record = RuleFile.Read(stream, options.MaxBytes) ?? throw Empty(); record is not null;)
        {
            RuleReader.Check(record.Index == expected, "one of its rules is missing or out of place");
            expected = record.IsLast ? 0 : expected + 1;
            yield return Read(record, options);
            record = RuleFile.Read(stream, options.MaxBytes) ?? (expected == 0 ? null : throw RuleFile.Truncated());
        }
    }

    private static DecisionRule Read(RuleRecord record, RuleLoadOptions loading)
    {
        var reader = new RuleReader(record.Payload, record.Format, loading.MaxBytes);
        try
        {
            byte[] note = reader.Bytes();
            RobustProblem problem = ProblemFormat.Read(reader);
            FitOptions options = MethodFormat.ReadOptions(reader, loading);
            History history = HistoryFormat.Read(reader);
            Check(problem, history, options);
            var rows = new OrdinaryRows(history, setsWildAside: true);
            var forecaster = new Forecaster(problem, history, rows, ModelFormat.Read(reader, rows.Rows, loading));
            RadiusRule radius = MethodFormat.ReadRadius(reader);
            Sizer sizer = MethodFormat.ReadSizer(reader, radius);
            ValidationScore? score =
                reader.Flag() ? new ValidationScore(reader.Below(long.MaxValue), reader.Limit(), reader.Limit()) : null;
            Warning[] warnings = reader.List(() => new Warning(reader.Text(), reader.Text()));
            RuleReader.Check(reader.IsAtEnd, "it has bytes left over");
            return new DecisionRule(problem, options, forecaster, sizer, new FitReport(score, forecaster, radius, warnings), note);
        }
        catch (ArgumentException fault)
        {
            throw RuleReader.Damaged(SampleException.CauseOf(fault), fault);
        }
    }

    private ArraySegment<byte> Write()
    {
        var writer = new RuleWriter();
        writer.Bytes(_note);
        ProblemFormat.Write(writer, Problem);
        MethodFormat.WriteOptions(writer, Options);
        HistoryFormat.Write(writer, History);
        ModelFormat.Write(writer, _forecaster.Model);
        MethodFormat.WriteRadius(writer, Report.Radius);
        MethodFormat.WriteSizer(writer, _sizer);
        writer.Flag(Report.Validation is not null);
        if (Report.Validation is { } score)
        {
            writer.Count(score.Rows);
            writer.Number(score.Cost);
            writer.Number(score.NaiveCost);
        }

        writer.List(Report.Fallbacks, warning =>
        {
            writer.Text(warning.Code);
            writer.Text(warning.Text);
        });
        return writer.Written;
    }
}
