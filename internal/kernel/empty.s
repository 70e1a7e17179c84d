// With no assembly file in the package, Go would refuse the declarations of the kernels that this build leaves out.
