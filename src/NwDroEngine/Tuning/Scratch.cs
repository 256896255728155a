namespace NwDroEngine.Tuning;

/// <summary>
/// One worker's arrays for its forecasts. Those of a long history would go on the large object heap, whose collections stop
/// every thread.
/// </summary>
internal sealed class Scratch
{
    private double[] _weights = [];
    private double[] _points = [];

    public Forecasting.QuantileMapping Mapping => field ??= new();

    public static Scratch[] ForWorkers(int items, int threads) =>
        Array.ConvertAll(new int[Lp.Workers.Count(items, threads)], _ => new Scratch());

    public double[] Weights(int length) => Sized(ref _weights, length);

    public double[] Points(int length) => Sized(ref _points, length);

    private static double[] Sized(ref double[] array, int length) => array.Length == length ? array : array = new double[length];
}
