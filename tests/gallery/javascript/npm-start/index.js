console.log("Happy developing");
