namespace NwDroEngine.Lp;

internal static class Tune
{
    public static int Solves;
    public static readonly bool Debug = Get("debug", 0) > 0;
    public static double Get(string name, double value) => Environment.GetEnvironmentVariable("T_" + name) is { } s ? double.Parse(s, System.Globalization.CultureInfo.InvariantCulture) : value;
}
