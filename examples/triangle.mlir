// y = L x for a lower triangular matrix.
#through = affine_map<(d0) -> (d0 + 1)>
func.func @triangle(%n: index, %L: memref<?x?xf32>, %x: memref<?xf32>, %y: memref<?xf32>) {
  %zero = arith.constant 0.0 : f32
  affine.for %i = 0 to %n {
    %sum = affine.for %j = 0 to #through(%i) iter_args(%acc = %zero) -> f32 {
      %l = affine.load %L[%i, %j] : memref<?x?xf32>
      %v = affine.load %x[%j] : memref<?xf32>
      %product = arith.mulf %l, %v : f32
      %next = arith.addf %acc, %product : f32
      affine.yield %next : f32
    }
    affine.store %sum, %y[%i] : memref<?xf32>
  }
  return
}
