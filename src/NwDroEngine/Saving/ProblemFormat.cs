using NwDroEngine.Robust;

namespace NwDroEngine.Saving;

/// <summary>
/// A problem in a saved rule. Reading goes through the problems' own checks, and arguments are read in the order written.
/// </summary>
internal static class ProblemFormat
{
    private const int OneItem = 0, Items = 1, Assets = 2, Custom = 3;

    public static void Write(RuleWriter writer, RobustProblem problem)
    {
        switch (problem)
        {
            case Newsvendor item:
                writer.Byte(OneItem);
                WriteItem(writer, item);
                break;
            case MultiItemNewsvendor items:
                writer.Byte(Items);
                writer.List(items.Items, item => WriteItem(writer, item));
                writer.List(items.ItemNames, writer.Text);
                writer.Number(items.Capacity);
                writer.Number(items.Budget);
                writer.List(items.UnitCosts, writer.Number);
                break;
            case Portfolio portfolio:
                writer.Byte(Assets);
                WritePortfolio(writer, portfolio);
                break;
            default:
                writer.Byte(Custom);
                WriteModel(writer, (RobustModel)problem);
                break;
        }
    }

    public static RobustProblem Read(RuleReader reader) => reader.Byte(Custom + 1) switch
    {
        OneItem => ReadItem(reader),
        Items => new MultiItemNewsvendor(reader.List(() => ReadItem(reader)))
        {
            ItemNames = reader.List(reader.Text),
            Capacity = reader.Limit(),
            Budget = reader.Limit(),
            UnitCosts = reader.Numbers(),
        },
        Assets => ReadPortfolio(reader),
        _ => ReadModel(reader),
    };

    private static void WriteItem(RuleWriter writer, Newsvendor item)
    {
        writer.Number(item.Underage);
        writer.Number(item.Overage);
        writer.Interval(item.Support);
        writer.Interval(item.OrderLimits);
    }

    private static Newsvendor ReadItem(RuleReader reader) =>
        new(reader.Number(), reader.Number()) { Support = reader.Interval(), OrderLimits = reader.Interval() };

    private static void WritePortfolio(RuleWriter writer, Portfolio portfolio)
    {
        void Optional<T>(IReadOnlyList<T>? items, Action<T> write)
        {
            if (writer.Has(items))
            {
                writer.List(items, write);
            }
        }

        writer.Number(portfolio.Tail);
        writer.Number(portfolio.MeanWeight);
        Optional(portfolio.AssetNames, writer.Text);
        writer.Interval(portfolio.Support);
        writer.Interval(portfolio.Bounds);
        Optional(portfolio.AssetBounds, writer.Interval);
        writer.Number(portfolio.Net);
        writer.Number(portfolio.Gross);
        writer.List(portfolio.Groups, group =>
        {
            writer.Text(group.Name);
            writer.List(group.Assets, writer.Count);
            writer.Interval(group.Limits);
        });
        if (writer.Has(portfolio.MinimumReturn))
        {
            writer.Number(portfolio.MinimumReturn.Value);
        }

        Optional(portfolio.Holdings, writer.Number);
        writer.Number(portfolio.TurnoverLimit);
        writer.Number(portfolio.TradingCost);
    }

    private static Portfolio ReadPortfolio(RuleReader reader) => new(reader.Number(), reader.Number())
    {
        AssetNames = reader.Flag() ? reader.List(reader.Text) : null,
        Support = reader.Interval(),
        Bounds = reader.Interval(),
        AssetBounds = reader.Flag() ? reader.List(reader.Interval) : null,
        Net = reader.Number(),
        Gross = reader.Limit(),
        Groups = reader.List(() => new AssetGroup(reader.Text(), reader.List(() => reader.Below(int.MaxValue)), reader.Interval())),
        MinimumReturn = reader.Flag() ? reader.Number() : null,
        Holdings = reader.Flag() ? reader.Numbers() : null,
        TurnoverLimit = reader.Limit(),
        TradingCost = reader.Number(),
    };

    private static void WriteModel(RuleWriter writer, RobustModel problem)
    {
        void Function(Affine affine)
        {
            writer.Number(affine.Constant);
            writer.List(affine.Terms, term =>
            {
                writer.Count(term.Index);
                writer.Number(term.Coefficient);
            });
        }

        CostModel model = problem.Definition;
        writer.List(problem.OutcomeNames, writer.Text);
        writer.List(model.Support.Box, writer.Interval);
        writer.List(model.Support.Faces, face =>
        {
            writer.Text(face.Name);
            Function(face.Excess);
        });
        writer.List(model.Decisions, decision =>
        {
            writer.Text(decision.Name);
            writer.Interval(decision.Bounds);
        });
        writer.List(model.Constraints, constraint =>
        {
            writer.Text(constraint.Name);
            Function(constraint.Value);
            writer.Interval(constraint.Limits);
        });
        writer.List(model.Maxima, maximum =>
        {
            writer.List(maximum.Outcomes, writer.Count);
            writer.List(maximum.Pieces, piece =>
            {
                writer.List(piece.Slopes, Function);
                Function(piece.Intercept);
                writer.List(piece.Minimum, Function);
            });
        });
    }

    private static RobustModel ReadModel(RuleReader reader)
    {
        Affine Function(int variables) => new(reader.Number(), reader.List(() => new Term(reader.Below(variables), reader.Number())));

        string[] outcomes = reader.List(reader.Text);
        var support = new Support(reader.List(reader.Interval), reader.List(() => new Face(reader.Text(), Function(outcomes.Length))));
        DecisionVariable[] decisions = reader.List(() => new DecisionVariable(reader.Text(), reader.Interval()));
        DecisionConstraint[] constraints =
            reader.List(() => new DecisionConstraint(reader.Text(), Function(decisions.Length), reader.Interval()));
        Maximum[] maxima = reader.List(() =>
        {
            int[] own = reader.List(() => reader.Below(outcomes.Length));
            Piece[] pieces = reader.List(() =>
                new Piece(
                    reader.List(() => Function(decisions.Length)), Function(decisions.Length), reader.List(() => Function(own.Length))));
            RuleReader.Check(
                pieces.Length > 0 && Array.TrueForAll(pieces, piece => piece.Slopes.Length == own.Length) &&
                    own.SequenceEqual(own.Distinct().OrderBy(outcome => outcome)),
                "a maximum in its model is malformed");
            return new Maximum(own, pieces);
        });
        RuleReader.Check(
            maxima.Length > 0 && support.Box.Length == outcomes.Length &&
                Array.TrueForAll(support.Faces, face => face.Excess.Terms.Length > 0),
            "its model has no cost or a malformed support");
        return new RobustModel(new CostModel(decisions, constraints, maxima, support), outcomes);
    }
}
