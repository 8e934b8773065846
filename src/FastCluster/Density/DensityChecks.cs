namespace FastCluster.Density;

internal static class DensityChecks
{
    public static void SizesAgree(int least, int greatest)
    {
        if (least > greatest)
            throw new InvalidInputException($"The least cluster size, {least}, is above the greatest, {greatest}.");
    }
}
