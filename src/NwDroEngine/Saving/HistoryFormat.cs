namespace NwDroEngine.Saving;

/// <summary>The history in a saved rule: every row, with its covariates, outcomes and flags.</summary>
internal static class HistoryFormat
{
    /// <summary>Leaves room for the positions of rows that are yet to come.</summary>
    private const int MostPosition = 1 << 30;

    public static void Write(RuleWriter writer, History history)
    {
        int[] rows = [.. Enumerable.Range(0, history.Count)];
        writer.Count(history.Dimension);
        writer.Numbers(history.Outcomes);
        writer.Flag(history.IsTimeOrdered);
        writer.List([.. Enumerable.Range(0, history.CovariateCount)], (int j) =>
        {
            Covariate covariate = history.CovariateAt(j);
            writer.Text(covariate.Name);
            writer.Flag(covariate.IsDerived);
            if (writer.Has(covariate.Labels))
            {
                writer.List(covariate.Labels, writer.Text);
                writer.List(rows, row => writer.Count((int)history.Column(j)[row]));
            }
            else
            {
                writer.Numbers(history.Column(j));
            }
        });
        writer.Numbers(history.OwnWeights);
        writer.List(history.Censored.ToArray(), writer.Flag);
        bool areConsecutive = Array.TrueForAll(rows, row => history.PositionOf(row) == history.PositionOf(0) + row);
        writer.List(areConsecutive ? [0] : rows, row => writer.Count(history.PositionOf(row)));
    }

    public static History Read(RuleReader reader)
    {
        int dimension = reader.Count(sizeof(double));
        double[] outcomes = reader.Numbers();
        RuleReader.Check(dimension > 0 && outcomes.Length > 0 && outcomes.Length % dimension == 0, "its outcomes do not fill whole rows");
        int count = outcomes.Length / dimension;
        bool isTimeOrdered = reader.Flag();
        Covariate[] covariates = reader.List(() => ReadCovariate(reader, count));
        double[] weights = reader.List(reader.NonNegative, sizeof(double));
        bool[] censored = reader.List(reader.Flag);
        int[] positions = reader.List(() => reader.Below(MostPosition));
        RuleReader.Check(
            weights.Length == 0 || (weights.Length == count && covariates.Length == 0 && weights.Sum() is > 0 and < double.MaxValue),
            "its weights do not fit its rows");
        RuleReader.Check(censored.Length == 0 || (censored.Length == count && dimension == 1), "its censoring does not fit its rows");
        RuleReader.Check(positions.Length == 1 || positions.Length == count, "its positions do not fit its rows");
        return History.Of(
            covariates,
            outcomes,
            dimension,
            weights.Length == 0 ? null : weights,
            censored.Length == 0 ? null : censored,
            positions[0],
            isTimeOrdered,
            positions.Length > 1 ? positions : null);
    }

    private static Covariate ReadCovariate(RuleReader reader, int rows)
    {
        (string name, bool isDerived) = (reader.Text(), reader.Flag());
        Covariate covariate;
        if (reader.Flag())
        {
            string[] labels = reader.List(reader.Text);
            covariate = Covariate.Text(name, labels).With(reader.List(() => (double)reader.Below(labels.Length)));
            RuleReader.Check(covariate.Labels!.Count == labels.Length, "a label is listed twice");
        }
        else
        {
            covariate = Covariate.Checked(name, reader.Numbers(), "history", null);
        }

        RuleReader.Check(covariate.Values.Length == rows, "a covariate does not have a value for each row");
        return isDerived ? covariate.AsDerived() : covariate;
    }
}
