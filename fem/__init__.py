"""From a bond to a load–displacement path. Reach it through `wythe.studies`."""

__all__: list[str] = []
