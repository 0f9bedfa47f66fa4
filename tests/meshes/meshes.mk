# make check-meshes    have Khronos's validator read the GLB files of `tessellate`. It installs that with npm.

.PHONY: check-meshes
check-meshes: $(BUILD)/splined tests/node_modules/.package-lock.json
	@node tests/meshes/glb.test.js $(BUILD)/splined
