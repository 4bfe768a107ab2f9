# A new version crosses a grid, from one corner: pirrus sim grid.yaml --module trickle.ts --out out
duration: 15min
topology: { nodes: 250, spacing: 200m }
radio: { range: 250m, loss: 10% }
# Node 0 publishes a version with each of its records.
data: { interval: 10min }
