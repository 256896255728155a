namespace NwDroEngine.Lp;

/// <summary>A variable of an <see cref="LpModel"/>.</summary>
public sealed class Variable : LinearExpression
{
    internal Variable(LpModel model, int index, string name)
        : base(0) => (Model, Index, Name) = (model, index, name);

    /// <summary>Its place among the program's variables.</summary>
    public int Index { get; }

    /// <summary>Its name.</summary>
    public string Name { get; }

    internal LpModel Model { get; }

    /// <summary>Its name.</summary>
    public override string ToString() => Name;
}

/// <summary>A constraint of an <see cref="LpModel"/>.</summary>
public sealed class Constraint
{
    internal Constraint(LpModel model, int index, string name, LinearRelation relation) =>
        (Model, Index, Name, LeftConstant, Sense) = (model, index, name, relation.LeftConstant, relation.Sense);

    /// <summary>Its place among the program's rows.</summary>
    public int Index { get; }

    /// <summary>Its name.</summary>
    public string Name { get; }

    internal LpModel Model { get; }

    /// <summary>The constant of the left side as it was written, which the row's bounds have absorbed.</summary>
    internal double LeftConstant { get; }

    internal RelationSense Sense { get; set; }

    /// <summary>Its name.</summary>
    public override string ToString() => Name;
}

/// <summary>A second-order or rotated cone of an <see cref="LpModel"/>.</summary>
public sealed class ConeConstraint
{
    internal ConeConstraint(LpModel model, Cone rows, string name) => (Model, Rows, Name) = (model, rows, name);

    /// <summary>Its kind, and its place among the program's rows: one for each member, in the order given.</summary>
    public Cone Rows { get; }

    /// <summary>Its name.</summary>
    public string Name { get; }

    internal LpModel Model { get; }

    /// <summary>Its name.</summary>
    public override string ToString() => Name;
}
